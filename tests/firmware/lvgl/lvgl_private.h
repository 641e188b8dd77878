#include "lvgl.h"
