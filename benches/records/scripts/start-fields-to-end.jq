foreach (inputs | select(.ev != "tick")) as $e ({open: {}};
    ($e.id | tostring) as $id
    | .start = (if $e.ev == "end" then .open[$id] else null end)
    | .open[$id] = (if $e.ev == "start" then $e else null end);
    if .start then $e + {task: .start.task, elapsed: ($e.t - .start.t)} else empty end)
