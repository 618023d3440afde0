"""Writes the files beside it, with writers that share no code with Panelfit's readers.

pip install pandas pyarrow pyreadstat odfpy xlwt && python make.py
"""

import datetime as dt
import zipfile
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pyreadstat
import xlwt

days = pd.to_datetime(["2020-01-06", "2020-01-13", "1959-12-31"])
towns = pd.DataFrame({"town": ["Ås", "Ås", "Bø"], "date": days, "cases": [3, None, 1.234]})

typed = towns.assign(
    int8=pd.array([-5, None, 100], "Int8"),
    int16=pd.array([-300, None, 32740], "Int16"),
    int32=pd.array([-70000, None, 2147483620], "Int32"),
    float32=np.array([0.1, np.nan, 123456792], "float32"),
    note=["long text", "", "long text"],
)
for release, order in [(114, "big"), (117, "little"), (118, "little"), (119, "little")]:
    typed.to_stata(
        f"{release}.dta",
        version=release,
        byteorder=order,
        write_index=False,
        convert_dates={"date": "td"},
        **({"convert_strl": ["note"]} if release > 114 else {}),
    )
pyreadstat.write_dta(pd.DataFrame({"town": ["Oslo"], "cases": [3]}), "113.dta", version=8)

moments = pd.to_datetime(["2020-12-28 13:30", "1959-02-01 00:00"])
units = ["tc", "tw", "tm", "tq", "th", "ty"]
pd.DataFrame({unit: moments for unit in units}).to_stata(
    "times.dta", write_index=False, convert_dates={unit: unit for unit in units}
)
pd.DataFrame({"district": [1, 2], "time": [1, 1], "cases": [0, 7], "twin": [1, 2]}).to_stata(
    "labels.dta",
    write_index=False,
    value_labels={"district": {1: "Bo", 2: "Kono"}, "cases": {0: "none"}, "twin": {1: "A", 2: "A"}},
)

table = pa.Table.from_pandas(typed).replace_schema_metadata()
for codec, options in {
    "snappy": {},
    "zstd": {"data_page_version": "2.0", "row_group_size": 2},
    "gzip": {"use_dictionary": False, "write_page_checksum": True},
    "brotli": {"use_deprecated_int96_timestamps": True},
    "lz4": {},
}.items():
    plain = {"store_schema": False, "write_statistics": False}
    pq.write_table(table, f"{codec}.parquet", compression=codec, **plain, **options)
kinds = {
    "day": [dt.date(2020, 1, 6), None],
    "zoned": pd.to_datetime(["2020-01-06", "2020-07-06"]).tz_localize("Europe/Oslo"),
    "list": [[1, 2], []],
    "decimal": [Decimal("0.30"), None],
    "flag": [True, None],
    "id": [2**62 + 1, 0],
}
pq.write_table(pa.table(kinds), "kinds.parquet", write_statistics=False)
pq.write_table(
    pa.table({"town": ["Bo", "Bombali", None, "Bonthe"], "n": [1, 5, None, 2]}),
    "deltas.parquet",
    compression=None,
    data_page_version="2.0",
    use_dictionary=False,
    column_encoding={"town": "DELTA_BYTE_ARRAY", "n": "DELTA_BINARY_PACKED"},
    store_schema=False,
)

towns.assign(date=days.date).to_excel("towns.ods", index=False)
book = xlwt.Workbook()
sheet = book.add_sheet("Cases")
for row, cells in enumerate([towns.columns, *towns.itertuples(index=False)]):
    for column, cell in enumerate(cells):
        if not pd.isna(cell):
            shown = "dd/mm/yyyy" if column == 1 else "General"
            sheet.write(row, column, cell, xlwt.easyxf(num_format_str=shown))
book.save("towns.xls")

zipfile.ZIP64_LIMIT = 0
with zipfile.ZipFile("zip64.zip", "w", zipfile.ZIP_DEFLATED) as archive:
    archive.writestr("towns.csv", "time,cases\n1,2\n")

frequencies = ["D", "W-SUN", "W-SAT", "W-WED", "M", "Q", "Y", "Q-MAR"]
periods = pd.DataFrame({each: pd.period_range("2021-01-06", periods=2, freq=each) for each in frequencies})
periods["since"] = pd.to_timedelta([36, 168], unit="h")
periods["seconds"] = periods["since"].astype("timedelta64[s]")
periods["cases"] = [3, 4]
periods.to_parquet("periods.parquet", index=False)
