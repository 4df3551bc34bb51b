%%{
    newline = '\n' @copy @{ fgoto main; };
    main := ( [^,] | ',' @{ fgoto two; } )*;
    two := ( [^,\n] @copy | newline | ',' @{ fgoto three; } )*;
    three := ( [^,\n] | newline | ',' @{ fgoto four; } )*;
    four := ( [^,\n] | newline | ',' @copy @{ fgoto five; } )*;
    five := ( [^,\n] @copy | newline | ',' @{ fgoto rest; } )*;
    rest := ( [^\n] | newline )*;
}%%
#define AT_END if (cs != job_en_main) PUT("\n")
