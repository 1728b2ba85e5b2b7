# `make` builds build/chair.ihx for the STC89C51RC. `make flash PORT=/dev/ttyUSB0` writes it to the chip.
BUILD ?= build
PORT ?= /dev/ttyUSB0
SDCC ?= sdcc
# Chips with boot loader 7.2.5C need PROTOCOL=stc89a, and stcgal 1.8 or later.
PROTOCOL ?= stc89

# The linker fails if the code outgrows the flash, or leaves too little RAM for the stack.
FLASH_BYTES = 4096
LIMITS = --code-size $(FLASH_BYTES) --iram-size 128 --xram-size 0 --stack-size 32
FLAGS = -mmcs51 --model-small --std-sdcc11 --Werror

# SDCC wants the file with main() first.
$(BUILD)/chair.ihx: $(BUILD)/main.rel $(BUILD)/chair.rel $(BUILD)/frame.rel
	$(SDCC) $(FLAGS) $(LIMITS) -o $@ $^
	@awk '/FLASH/ { print "flash: " $$4 " of " $$5 " bytes" }' $(BUILD)/chair.mem

$(BUILD)/%.rel: %.c chair.h frame.h Makefile
	@mkdir -p $(BUILD)
	$(SDCC) $(FLAGS) -c -o $@ $<

flash: $(BUILD)/chair.ihx
	stcgal -P $(PROTOCOL) -o cpu_6t_enabled=false -p $(PORT) $<

clean:
	rm -f $(BUILD)/chair.* $(BUILD)/frame.* $(BUILD)/main.*

.PHONY: flash clean
.DELETE_ON_ERROR:
