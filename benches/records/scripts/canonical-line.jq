foreach inputs as $e ({};
    if $e.status then .done = .open[$e.req] + $e | del(.open[$e.req])
    else .done = null | .open[$e.req] += $e end;
    .done // empty)
