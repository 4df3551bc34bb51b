%%{
    action bare { fgoto bare; }
    action quoted { fgoto quoted; }
    action quote { PUT("\\\""); }
    control = 0..31 - [\t\r\n];
    content = '\\' @{ PUT("\\\\"); } | '\t' @{ PUT("\\t"); } | control @{ PUT("?"); }
            | ( 32..255 - [",\\] ) @copy;
    comma = ',' @{ PUT("\",\""); fgoto field; };
    unquoted = content @bare | comma | [\r\n] @{ PUT("\"]\n"); fgoto main; };

    main := ( [\r\n] | ( content @bare | comma | '"' @quoted ) >{ PUT("[\""); } )*;
    field := unquoted | '"' @quoted;
    bare := ( unquoted | '"' @quote )*;
    closed := unquoted | '"' @quote @quoted;
    quoted := ( content | ',' @copy | '\r' @{ PUT("\\r"); } | '\n' @{ PUT("\\n"); }
              | '"' @{ fgoto closed; } )*;
}%%
#define AT_END if (cs != job_en_main) PUT("\"]\n")
