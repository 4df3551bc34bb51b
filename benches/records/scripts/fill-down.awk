BEGIN { FS = OFS = "," }
NR > 1 { if ($2 == "") $2 = last; else last = $2 }
{ print }
