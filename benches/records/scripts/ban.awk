# The log lies within one month.
/sshd\[[0-9]+\]: Failed password for / {
    ip = $(NF - 3)
    now = $2 * 86400 + substr($3, 1, 2) * 3600 + substr($3, 4, 2) * 60 + substr($3, 7, 2)
    if (now >= due[ip]) { due[ip] = now + 60; failures[ip] = 1; first[ip] = substr($0, 1, 15) }
    else if (++failures[ip] == 5) { due[ip] = now + 600; print ip " since " first[ip] }
}
