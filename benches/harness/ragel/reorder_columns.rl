#define SWAP SPAN(first, second + 1), SPAN(line, first)
%%{
    action keep { SPAN(line, p + 1); }
    action swap { SWAP; *o++ = fc; }
    action next { line = p + 1; fgoto main; }
    main := ( [^,\n] | '\n' @keep @next | ',' @{ first = p; fgoto two; } )*;
    two := ( [^,\n] | '\n' @keep @next | ',' @{ second = p; fgoto three; } )*;
    three := ( [^,\r\n] @copy | [,\r] @swap @{ fgoto rest; } | '\n' @swap @next )*;
    rest := ( [^\n] @copy | '\n' @copy @next )*;
}%%
#define AT_END \
    if (cs == job_en_main || cs == job_en_two) SPAN(line, pe); \
    if (cs == job_en_three) SWAP
