/* Comes after each job. */
#ifndef AT_END
#define AT_END
#endif

%% write data;

size_t run(const unsigned char *restrict input, size_t length, unsigned char *restrict out) {
    const unsigned char *p = input, *pe = input + length;
    const unsigned char *line = input, *first = input, *second = input;
    unsigned char *o = out, *mark = out;
    int cs;
    %% write init;
    %% write exec;
    AT_END;
    return o - out;
}
