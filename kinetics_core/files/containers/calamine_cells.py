"""The cells of a workbook, by calamine. Also runs as a script in a process of its own, so it imports little."""

import io
import pickle
import sys
from typing import Any

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum

_MEMORY_BYTES = 2 * 2**30
_ANSWER_BYTES = 300_000_000


def cells_of(data: bytes, most_cells: int) -> list[tuple[str, list[list[Any]]]] | str:
    """Each worksheet's name and rows, or why there are none: "locked", "large" or "damaged"."""
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = []
        for index, about in enumerate(workbook.sheets_metadata):
            if about.typ == SheetTypeEnum.WorkSheet:
                sheet = workbook.get_sheet_by_index(index)
                most_cells -= sheet.height * sheet.width
                if most_cells < 0:
                    return "large"
                sheets.append((about.name, sheet.to_python()))
    except PasswordError:
        return "locked"
    except MemoryError:
        return "large"
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a Rust panic is no Exception
        return "large" if "limit" in str(error).lower() else "damaged"
    return sheets


if __name__ == "__main__":
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # a core dump would hold patient data
        if resource.getrlimit(resource.RLIMIT_AS)[0] == resource.RLIM_INFINITY:
            resource.setrlimit(resource.RLIMIT_AS, (_MEMORY_BYTES, _MEMORY_BYTES))
    answer = pickle.dumps(cells_of(sys.stdin.buffer.read(), int(sys.argv[1])))
    sys.stdout.buffer.write(answer if len(answer) < _ANSWER_BYTES else pickle.dumps("large"))
