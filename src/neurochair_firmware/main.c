/* The STC89C51RC at 11.0592 MHz, 12 clocks a cycle: pins, timers, serial port and watchdog. */
#include <8051.h>

#include "chair.h"

/* Ports come out of reset high, so every output is active low. */
#define SPEED_PORT P1
#define TURN_PORT P2
#define STOP_OPEN P3_2 /* a normally closed button to ground, so a cut wire is a press */
#define NOT_DRIVE P3_4 /* high switches both joystick lines from the converters to neutral */
#define NOT_LIGHTS P3_5
#define NOT_HORN P3_6
#define HEARTBEAT P3_7 /* 50 Hz while driving; the board selects neutral if it rests at either level */

/* Mid-scale. Not the codes of an order without DRIVE, so that no frame can deflect a parked converter. */
#define PARKED 0x80

/* Not from SDCC's stc89.h, which gives it the address that it has on the STC12. */
__sfr __at(0xE1) WDT_CONTR;
#define FEED_WATCHDOG 0x39 /* enable, clear, count while idle, prescale by 4: 142 ms */

#define TICK_RELOAD 0xDC /* 0x10000 - 0xDC00 cycles are 10 ms */
#define BAUD_9600 0xFD
#define INBOX_SIZE 16 /* a power of two */

static volatile uint8_t ticks;
static volatile uint8_t inbox[INBOX_SIZE], inbox_written, inbox_read;
static volatile uint8_t sent = FRAME_SIZE; /* bytes of `answer` that have left */

void on_timer(void) __interrupt(TF0_VECTOR)
{
    TH0 = TICK_RELOAD; /* TL0 runs on, so no cycle is lost */
    ticks++;
}

void on_serial(void) __interrupt(SI0_VECTOR)
{
    if (RI) {
        RI = 0;
        if ((uint8_t)(inbox_written - inbox_read) < INBOX_SIZE)
            inbox[inbox_written++ & (INBOX_SIZE - 1)] = SBUF;
    }
    if (TI) {
        TI = 0;
        if (++sent < FRAME_SIZE)
            SBUF = answer[sent];
    }
}

/* Reading a port gives the levels on its pins, so one that is shorted shows. */
static void set_converters(uint8_t speed_code, uint8_t turn_code)
{
    SPEED_PORT = speed_code;
    TURN_PORT = turn_code;
    if (SPEED_PORT != speed_code || TURN_PORT != turn_code)
        chair_stuck_pin();
}

/* The converters are connected only while they hold an order's codes. */
static void set_pins(bool odd_tick)
{
    if (outputs & DRIVE)
        set_converters(speed, turn); /* which may take DRIVE away */
    if (outputs & DRIVE) {
        NOT_DRIVE = 0;
        HEARTBEAT = odd_tick;
    } else {
        NOT_DRIVE = 1;
        HEARTBEAT = 1;
        set_converters(PARKED, PARKED);
    }
    NOT_LIGHTS = !(outputs & LIGHTS);
    NOT_HORN = !(outputs & HORN);
}

static void take_byte(void)
{
    uint8_t byte = inbox[inbox_read & (INBOX_SIZE - 1)];
    inbox_read++;
    if (!frame_receive(byte))
        return;
    chair_obey((uint16_t)(uint8_t)(ticks + TH0) << 8 | TL0); /* the moment of arrival, to the cycle */
    if (sent == FRAME_SIZE) {
        chair_answer();
        sent = 0;
        SBUF = answer[0];
    }
}

void main(void)
{
    uint8_t ticks_done = 0;

    SPEED_PORT = TURN_PORT = PARKED;
    WDT_CONTR = FEED_WATCHDOG;
    TMOD = T0_M0 | T1_M1; /* timer 0 counts 16 bits; timer 1 reloads itself, for the baud rate */
    TH0 = TICK_RELOAD;
    TH1 = TL1 = BAUD_9600;
    SCON = 0x50; /* 8 data bits, receiver on */
    TR0 = TR1 = 1;
    ET0 = ES = EA = 1;

    for (;;) {
        if (STOP_OPEN)
            chair_stop_button();
        if (ticks_done != ticks) {
            ticks_done++;
            chair_tick();
            /* Only here, so that a dead timer resets the chip just as a stuck loop does. */
            WDT_CONTR = FEED_WATCHDOG;
        } else if (inbox_read != inbox_written) {
            take_byte();
        }
        set_pins(ticks_done & 1); /* so the heartbeat needs both the timer and this loop */
        if (ticks_done == ticks && inbox_read == inbox_written)
            PCON |= IDL;
    }
}
