BEGIN { FS = ","; head = tail = 0 }
NR > 1 {
    while (head < tail && due[head] <= $1) {
        order = queue[head]
        if (order in open) { print open[order]; delete open[order] }
        delete queue[head]; delete due[head]; head++
    }
    if ($3 == "create") { open[$2] = $0; queue[tail] = $2; due[tail++] = $1 + 11 }
    else if ($3 == "pay") delete open[$2]
}
