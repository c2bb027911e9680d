"""Reading a table of weights, as spreadsheets and programs write one."""
