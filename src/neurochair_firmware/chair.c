#include "chair.h"

/* In ticks of 10 ms. */
#define TIMEOUT 30     /* from the last accepted order to neutral */
#define OLDEST_ECHO 25 /* an order that echoes an older tick is late */
#define LIFETIME 40    /* from the echoed tick to neutral, so that delay and timeout do not add up */
#define HOLD 50        /* a press or a stuck pin lasts this much longer, so that the driver hears of it */

uint8_t outputs, speed, turn;

static uint32_t clock, last_echo;
static uint8_t last_sequence, ticks_left, button_ticks, stuck_ticks;
static bool clock_is_set, accepted, ever_accepted;
static bool unlocked; /* only a neutral order sets it */

static void lock(void)
{
    unlocked = false;
    outputs &= LIGHTS; /* a chair that stops in the dark should still be seen */
}

void chair_tick(void)
{
    clock++;
    if (button_ticks)
        button_ticks--;
    if (stuck_ticks)
        stuck_ticks--;
    if (ticks_left && --ticks_left == 0)
        lock();
}

void chair_stop_button(void)
{
    button_ticks = HOLD;
    lock();
}

void chair_stuck_pin(void)
{
    stuck_ticks = HOLD;
    lock();
}

/* Orders are ranked by the tick that they echo, and then by sequence number. */
static bool is_new(uint32_t echo)
{
    if (echo == last_echo)
        return (int8_t)(order[AT_SEQUENCE] - last_sequence) > 0;
    return clock - echo < clock - last_echo;
}

void chair_obey(uint16_t chance)
{
    accepted = false;
    if (!clock_is_set) {
        /* Were the clock always to start at 0, orders from before a reset would fit it again. */
        clock_is_set = true;
        clock = (uint32_t)chance << 16;
        last_echo = clock - LIFETIME;
        return;
    }
    uint32_t echo = frame_order_tick();
    uint8_t flags = order[AT_FLAGS];
    if (order[AT_VERSION] != VERSION || (flags & ~(DRIVE | LIGHTS | HORN)))
        return;
    if (clock - echo > OLDEST_ECHO || !is_new(echo))
        return;

    accepted = ever_accepted = true;
    last_echo = echo;
    last_sequence = order[AT_SEQUENCE];
    ticks_left = LIFETIME - (uint8_t)(clock - echo);
    if (ticks_left > TIMEOUT)
        ticks_left = TIMEOUT;
    if (!(flags & DRIVE) && !button_ticks && !stuck_ticks)
        unlocked = true;
    outputs = unlocked ? flags : flags & ~DRIVE;
    speed = order[AT_SPEED];
    turn = order[AT_TURN];
}

void chair_answer(void)
{
    uint8_t flags = outputs;
    if (accepted)
        flags |= ACCEPTED;
    if (!unlocked)
        flags |= LOCKED;
    if (button_ticks)
        flags |= STOP_BUTTON;
    if (stuck_ticks)
        flags |= STUCK_PIN;
    if (!ever_accepted)
        flags |= RESTARTED;
    answer[AT_FLAGS] = flags;
    answer[AT_SPEED] = speed;
    answer[AT_TURN] = turn;
    frame_seal_answer(clock);
}
