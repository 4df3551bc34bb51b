foreach inputs as $e ({};
    (.[$e.req] | if .status then $e else . + $e end) as $merged | .[$e.req] = $merged;
    .[$e.req] | select(.status))
