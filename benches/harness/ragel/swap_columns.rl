%%{
    action swap { *o++ = ','; SPAN(line, first); *o++ = fc; }
    action next { line = p + 1; fgoto main; }
    main := ( [^,\n] | '\n' @{ SPAN(line, p + 1); line = p + 1; } | ',' @{ first = p; fgoto two; } )*;
    two := ( [^,\r\n] @copy | [,\r] @swap @{ fgoto rest; } | '\n' @swap @next )*;
    rest := ( [^\n] @copy | '\n' @copy @next )*;
}%%
#define AT_END \
    if (cs == job_en_main) SPAN(line, pe); \
    if (cs == job_en_two) PUT(","), SPAN(line, first)
