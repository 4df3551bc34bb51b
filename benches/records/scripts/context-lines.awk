/ERROR/ {
    for (i = (kept > 3 ? kept - 3 : 0); i < kept; i++) print ring[i % 3]
    print; kept = 0; left = 3; next
}
left > 0 { print; left--; next }
{ ring[kept++ % 3] = $0 }
