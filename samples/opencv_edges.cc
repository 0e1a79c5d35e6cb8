// opencv_edges IN OUT: finds the edges in an image. Either file may be .spz or one of OpenCV's.
#include <iostream>
#include <splaypix/opencv.hpp>

int main(int argc, char** argv) try {
  if (argc != 3) throw std::invalid_argument("usage: opencv_edges IN OUT");
  const cv::Mat grey = splaypix::opencv::imread(argv[1], cv::IMREAD_GRAYSCALE);
  if (grey.empty()) throw std::runtime_error(std::string(argv[1]) + ": cannot be read");
  cv::Mat edges;
  cv::Canny(grey, edges, 50, 150);
  if (!splaypix::opencv::imwrite(argv[2], edges)) {
    throw std::runtime_error(std::string(argv[2]) + ": cannot be written");
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
