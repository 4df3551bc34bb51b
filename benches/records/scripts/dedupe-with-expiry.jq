foreach inputs as $e ({due: {}};
    .fresh = ($e.t >= (.due[$e.msg] // 0)) | if .fresh then .due[$e.msg] = $e.t + 60 else . end;
    if .fresh then $e else empty end)
