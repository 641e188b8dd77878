// Shows each picture in turn with TFT_eSPI. Choose your panel and pins in that library's User_Setup.h.
#include <TFT_eSPI.h>
#include <pictures.h>

static TFT_eSPI tft;
static uint8_t work[PICTURES_WORK_SIZE];
static uint16_t strip[PICTURES_STRIP_SIZE(vqe_rgb565_be) / 2];

// Draws a picture in the middle of the screen.
static vqe_status draw(const uint8_t *data, size_t size)
{
    vqe_decoder decoder;
    vqe_piece piece;
    vqe_status status;

    vqe_open(&decoder, &pictures_tables, data, size);
    // pushImage sends the bytes as they are, and the panel wants the high one first.
    vqe_start(&decoder, &vqe_rgb565_be, work, sizeof work);
    vqe_set_background(&decoder, 0x000000);
    vqe_set_window(&decoder, (decoder.info.width - tft.width()) / 2, (decoder.info.height - tft.height()) / 2,
                   tft.width(), tft.height());
    while ((status = vqe_next_strip(&decoder, strip, sizeof strip, &piece)) == VQE_OK) {
        if (piece.size)
            tft.pushImage(piece.x, piece.y, piece.width, piece.height, strip);
    }
    return status;
}

void setup()
{
    Serial.begin(115200);
    tft.init();
    tft.setRotation(1);
    tft.setSwapBytes(false);
}

void loop()
{
    for (const vqe_file &picture : pictures_all) {
        tft.fillScreen(TFT_BLACK);
        vqe_status status = draw(picture.data, picture.size);
        if (status != VQE_DONE)
            Serial.println(vqe_status_text(status));
        delay(2000);
    }
}
