foreach (inputs | select(.ev != "tick")) as $e ({running: {}};
    .clean = ($e.ev == "stop" and .running[$e.flow]) | .running[$e.flow] = ($e.ev == "start");
    if .clean then $e else empty end)
