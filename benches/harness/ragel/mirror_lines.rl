#define MIRROR(end) for (first = end; first > line;) *o++ = *--first
%%{
    main := ( [^\r\n] | [\r\n] @{ MIRROR(p); *o++ = fc; line = p + 1; } )*;
}%%
#define AT_END MIRROR(pe)
