// Sees to it that links neither multiply nor break.
#pragma once

#include <string>
#include <vector>

#include "tools/spz/plan.h"

namespace splaypix::command {

// Makes the later names of one file twins of the job of its first.
void JoinTwins(std::vector<Job>& jobs);

// Sets Job::pointed_at_by, from the symbolic links among `links` and beside the files `named`.
void FindLinksToInputs(std::vector<std::string> links, const std::vector<std::string>& named,
                       std::vector<Job>& jobs);

// Why deleting the job's input and its twins would do harm to a link, or nothing.
std::string HarmToLinks(const Job& job);

bool IsSameFile(const std::string& path, const std::string& other);

}  // namespace splaypix::command
