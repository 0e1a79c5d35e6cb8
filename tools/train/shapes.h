#pragma once

#include "codec/photo/models/model_data.h"

namespace splaypix::train {

// Sets the model's shapes, at most `count` of them, and gives each step the pose that fits it best.
// This is geometry alone: no image has a say in it.
void ChooseShapes(int count, core::ModelData& model);

}  // namespace splaypix::train
