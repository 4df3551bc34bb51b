%%{
    main := ( [a-z] @{ *o++ = fc - 32; } | [^a-z] @copy )*;
}%%
