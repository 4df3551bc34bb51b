{
    minute = substr($0, 1, 2) * 60 + substr($0, 4, 2)
    if (minute < last) day += 1440
    last = minute; issue = substr($0, 7)
    if (day + minute >= due[issue]) { due[issue] = day + minute + 60; print }
}
