"""Reading users' files: text and workbooks to sheets, sheets to tables, tables to a checked network."""
