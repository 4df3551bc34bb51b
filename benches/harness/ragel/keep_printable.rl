%%{
    printable = 32..126 | [\t\n\r];
    main := ( printable @copy | ^printable )*;
}%%
