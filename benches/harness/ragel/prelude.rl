/* Comes before each job. A job is a set of one-state machines joined by `fgoto`, and may define
   AT_END. The caller has reserved enough room, so no write is checked. */
#include <stddef.h>
#include <string.h>

#define PUT(text) (memcpy(o, text, sizeof text - 1), o += sizeof text - 1)
#define SPAN(from, to) (memcpy(o, from, (to) - (from)), o += (to) - (from))

%%{
    machine job;
    alphtype unsigned char;
    action copy { *o++ = fc; }
}%%
