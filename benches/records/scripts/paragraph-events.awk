$0 == "" { if (open) print ""; open = 0; next }
{ printf "%s%s", open ? " " : "", $0; open = 1 }
END { if (open) print "" }
