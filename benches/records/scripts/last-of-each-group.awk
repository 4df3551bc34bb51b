/batch=[^ ]+ part=/ {
    if (batch != "" && $3 != batch) print substr(batch, 7), substr(part, 6)
    batch = $3; part = $4
}
END { if (batch != "") print substr(batch, 7), substr(part, 6) }
