%%{
    action code { fgoto main; }
    action text { fgoto text; }
    main := ( [^/"] @copy | '"' @copy @text | '/' @{ fgoto slash; } )*;
    slash := '/' [^\n]* '\n' @copy @code
           | '*' any* :>> '*/' @code
           | '"' @{ PUT("/\""); } @text
           | [^/*"] @{ *o++ = '/'; } @copy @code;
    text := ( [^"\\\n] @copy | ( '\\' any ) $copy | ["\n] @copy @code )*;
}%%
#define AT_END if (cs == job_en_slash) PUT("/")
