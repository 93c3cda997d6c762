"""Class results: `files` → `students` → `marking` (`judge`) → `report` → a page and a workbook."""
