/peer [^ ]+:[0-9]+ connected/ { peer[$2] = substr($4, 1, index($4, ":") - 1); next }
/bad credentials/ && ($2 in peer) { print peer[$2] }
