// Loaded into each process under test, so that the processor seems to have only the instruction set that all
// have. `check`, `diagnose`, `export` and the server have no option for that.
const dlopen = process.dlopen;
process.dlopen = (addon, ...rest) => {
  dlopen(addon, ...rest);
  if (addon.exports.instructionSets) addon.exports.instructionSets = () => ["portable"];
};
