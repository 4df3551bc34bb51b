BEGIN { FS = "," }
NR > 1 {
    if (($2 in country) && $3 != country[$2] && $1 - minute[$2] < 60) print
    country[$2] = $3; minute[$2] = $1
}
