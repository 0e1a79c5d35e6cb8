// encode_gradient OUT.spz: encodes a generated image, then decodes one pixel of it.
#include <fstream>
#include <iostream>
#include <splaypix/splaypix.hpp>

int main(int argc, char** argv) try {
  if (argc != 2) throw std::invalid_argument("usage: encode_gradient OUT.spz");
  std::vector<uint8_t> pixels;
  for (int y = 0; y < 256; ++y) {
    for (int x = 0; x < 256; ++x) {
      for (const int sample : {x, y, (x + y) / 2}) pixels.push_back(static_cast<uint8_t>(sample));
    }
  }

  splaypix::Image image;
  image.width = image.height = 256;
  image.format = SPLAYPIX_RGB8;
  image.pixels = {pixels.data(), pixels.size()};
  const std::vector<uint8_t> file = splaypix::Encode(image);
  std::ofstream out(argv[1], std::ios::binary);
  out.write(reinterpret_cast<const char*>(file.data()), static_cast<std::streamsize>(file.size()));
  if (!out.flush()) throw std::runtime_error(std::string(argv[1]) + ": cannot be written");

  const splaypix::Reader reader(splaypix::ReadFile(argv[1]));
  const std::vector<uint8_t> rgb = reader.Decode(SPLAYPIX_RGB8, splaypix::Rect{10, 30, 1, 1});
  std::cout << file.size() << " bytes; the pixel at 10, 30 is " << +rgb[0] << ' ' << +rgb[1] << ' '
            << +rgb[2] << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
