%%{
    action next { line = p + 1; fgoto main; }
    main := [^\n]* ( 'error' @{ fgoto found; } | '\n' @next );
    found := ( [^\n] | '\n' @{ SPAN(line, p + 1); } @next )*;
}%%
#define AT_END if (cs == job_en_found) SPAN(line, pe)
