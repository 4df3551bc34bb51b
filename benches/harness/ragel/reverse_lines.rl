%%{
    action place { memcpy(out + (pe - p - 1), line, p + 1 - line); line = p + 1; }
    main := ( [^\n] | '\n' @place )*;
}%%
#define AT_END SPAN(line, pe); o = out + length
