# Read by the other scripts. If Panelfit needs a module loaded, load it here.
: "${PANELFIT:=panelfit}"
needed='0.1.0'
found=$("$PANELFIT" --version) || found="nothing that runs"
if [ "$found" != "$needed" ]; then
  echo "This folder needs Panelfit $needed, and $PANELFIT is $found. See README.txt." >&2
  exit 2
fi
