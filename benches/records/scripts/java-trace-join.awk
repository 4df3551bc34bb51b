NR == 1 { printf "%s", $0; next }
/^([ \t]|Caused by:)/ { printf "\\n%s", $0; next }
{ printf "\n%s", $0 }
END { if (NR) print "" }
