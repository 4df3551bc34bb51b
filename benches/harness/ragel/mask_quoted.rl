%%{
    action open { *o++ = fc; mark = o; }
    action close { o = mark; *o++ = fc; }
    main := ( [^"'`] @copy
            | '"' @open [^"\n]* $copy ( '"' @close | '\n' @copy )
            | "'" @open [^'\n]* $copy ( "'" @close | '\n' @copy )
            | '`' @open [^`\n]* $copy ( '`' @close | '\n' @copy ) )*;
}%%
