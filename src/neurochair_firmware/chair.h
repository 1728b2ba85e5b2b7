/* When the chair may move. Nothing here touches the hardware, so tests also compile it for a computer. */
#ifndef CHAIR_H
#define CHAIR_H

#include "frame.h"

/* What the pins should show. `outputs` holds DRIVE, LIGHTS and HORN; the codes count only with DRIVE. */
extern uint8_t outputs, speed, turn;

/* Call every 10 ms. */
void chair_tick(void);

/* Call for as long as the stop button's circuit is open. */
void chair_stop_button(void);

/* Call whenever a converter's pin is not at the level that was written. */
void chair_stuck_pin(void);

/* Act on the frame in `order`. `chance` is any number that differs from one start to the next. */
void chair_obey(uint16_t chance);

/* Put the chip's state in `answer`. */
void chair_answer(void);

#endif
