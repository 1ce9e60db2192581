"""What the views of the findings are made of: names, numbers, shared wording, tables and plots."""
