"""Tables of cells, from any format: which rows are runs, and which columns are factors."""
