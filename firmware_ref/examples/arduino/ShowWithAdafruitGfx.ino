// Shows each picture in turn with Adafruit GFX. For another panel, change the driver and how it is begun.
#include <Adafruit_ILI9341.h>
#include <pictures.h>

static const int chip_select_pin = 10, data_command_pin = 9;

static Adafruit_ILI9341 tft(chip_select_pin, data_command_pin);
static uint8_t work[PICTURES_WORK_SIZE];
static uint16_t strip[PICTURES_STRIP_SIZE(vqe_rgb565) / 2];

// Draws a picture in the middle of the screen.
static vqe_status draw(const uint8_t *data, size_t size)
{
    vqe_decoder decoder;
    vqe_piece piece;
    vqe_status status;

    vqe_open(&decoder, &pictures_tables, data, size);
    // drawRGBBitmap takes the processor's own byte order, and swaps the bytes for the panel.
    vqe_start(&decoder, &vqe_rgb565, work, sizeof work);
    vqe_set_background(&decoder, 0x000000);
    vqe_set_window(&decoder, (decoder.info.width - tft.width()) / 2, (decoder.info.height - tft.height()) / 2,
                   tft.width(), tft.height());
    while ((status = vqe_next_strip(&decoder, strip, sizeof strip, &piece)) == VQE_OK) {
        if (piece.size)
            tft.drawRGBBitmap(piece.x, piece.y, strip, piece.width, piece.height);
    }
    return status;
}

void setup()
{
    Serial.begin(115200);
    tft.begin();
    tft.setRotation(1);
}

void loop()
{
    for (const vqe_file &picture : pictures_all) {
        tft.fillScreen(ILI9341_BLACK);
        vqe_status status = draw(picture.data, picture.size);
        if (status != VQE_DONE)
            Serial.println(vqe_status_text(status));
        delay(2000);
    }
}
