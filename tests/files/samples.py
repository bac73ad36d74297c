import io
import zipfile

from openpyxl import Workbook

from fairproof import read_instance

ESTATE = read_instance(
    {"Zoë": {"car": 3, "bike": "1.5", "hat": 0}, "Bob": {"car": 1200, "bike": 2, "hat": 1}}
)


def rows(v):
    return [list(valuation.values) for valuation in v]


def workbook(**sheets):
    book = Workbook()
    book.remove(book.active)
    for title, lines in sheets.items():
        sheet = book.create_sheet(title)
        for line in lines:
            sheet.append(line)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def with_sheet_changed(data, change):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name.endswith("sheet1.xml") else old.read(name))
    return file.getvalue()
