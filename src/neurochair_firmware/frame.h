/* Frames on the serial line. docs/chair.md describes them, and neurochair/base/protocol.py is the other end. */
#ifndef FRAME_H
#define FRAME_H

#include <stdbool.h>
#include <stdint.h>

#define VERSION 1

/* The first byte differs by direction, so that a line which echoes is never taken for the other end. */
#define START_OF_ORDER 0xA5
#define START_OF_ANSWER 0x5A

/* Where each field begins. The most significant byte comes first. */
enum { AT_START, AT_VERSION, AT_SEQUENCE, AT_TICK, AT_SPEED = 7, AT_TURN, AT_FLAGS, AT_CRC, FRAME_SIZE = 12 };

#define DRIVE 0x01
#define LIGHTS 0x02
#define HORN 0x04
/* In answers only. */
#define ACCEPTED 0x08
#define LOCKED 0x10
#define STOP_BUTTON 0x20
#define RESTARTED 0x40
#define STUCK_PIN 0x80

extern uint8_t order[FRAME_SIZE];
extern uint8_t answer[FRAME_SIZE];

/* Take a byte from the line. True when `order` holds a whole frame with a right CRC. */
bool frame_receive(uint8_t byte);

uint32_t frame_order_tick(void);

/* Complete `answer`, whose speed, turn and flags are set, as the answer to `order`. */
void frame_seal_answer(uint32_t tick);

#endif
