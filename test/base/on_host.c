/* The firmware's logic on this computer, with its clock held at 0. Orders come on stdin and answers go to
 * stdout. It exits with 3 if the chair was ever driven. */
#include <stdio.h>

#include "chair.h"

int main(void)
{
    int byte, driven = 0;
    while ((byte = getchar()) != EOF) {
        if (frame_receive((uint8_t)byte)) {
            chair_obey(0);
            chair_answer();
            fwrite(answer, 1, FRAME_SIZE, stdout);
        }
        driven |= outputs & DRIVE;
    }
    return driven ? 3 : 0;
}
