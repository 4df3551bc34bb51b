/* An entry is copied as it comes, and a title is then moved back to `mark`. The input still holds
   the title, so only the fields before it have to make room. */
#define HOIST(end) \
    o -= (end) - line, memmove(mark + ((end) - line), mark, o - mark), \
    memcpy(mark, line, (end) - line), mark += (end) - line, o += (end) - line
%%{
    action field { line = p + 1; fgoto field; }
    main := ( '\n' @copy | '@' @copy @{ fgoto header; } | [^@\n] @copy @{ fgoto remark; } )*;
    remark := ( [^\n] @copy | '\n' @copy @{ fgoto main; } )*;
    header := ( [^\n] @copy | '\n' @copy @{ mark = o; } @field )*;
    field := any* $copy & ( [ \t]* '}' @{ fgoto remark; } | [ \t]* 'title' [ =] @{ fgoto title; }
                          | [^\n]* '\n' @field );
    title := ( [^\n] @copy | '\n' @copy @{ HOIST(p + 1); } @field )*;
}%%
#define AT_END if (cs == job_en_title) HOIST(pe)
