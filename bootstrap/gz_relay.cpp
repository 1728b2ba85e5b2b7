// Lends gz-transport to the bridge in gazebo_bridge_node.py, and converts nothing.
// It is a process of its own because Gazebo's libraries and ROS 2's need not agree on a C++ runtime.
//
// Both ways, a frame is the line "VERB NAME TYPE SIZE" and then SIZE bytes. It ends with its input.
//   In:  describe, subscribe, unsubscribe, advertise, publish; request, whose reply is a gz.msgs.Boolean
//   Out: description (a FileDescriptorSet; empty for an unknown type), message, reply (empty on failure)

#include <google/protobuf/descriptor.h>
#include <google/protobuf/descriptor.pb.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <gz/transport/Node.hh>
#include <iostream>
#include <map>
#include <mutex>
#include <string>

namespace {

constexpr unsigned int kRequestTimeoutMs = 2000;
std::FILE *output;

void Send(const char *verb, const std::string &name, const std::string &type, const char *data, size_t size) {
  static std::mutex mutex;
  const std::lock_guard lock(mutex);
  std::fprintf(output, "%s %s %s %zu\n", verb, name.c_str(), type.c_str(), size);
  std::fwrite(data, 1, size, output);
  std::fflush(output);
}

// Each file comes after those that it imports.
void Collect(const google::protobuf::FileDescriptor &file, google::protobuf::FileDescriptorSet &files) {
  for (int i = 0; i < file.dependency_count(); ++i) Collect(*file.dependency(i), files);
  file.CopyTo(files.add_file());
}

std::string Describe(const std::string &type) {
  google::protobuf::FileDescriptorSet files;
  if (const auto *message = google::protobuf::DescriptorPool::generated_pool()->FindMessageTypeByName(type))
    Collect(*message->file(), files);
  return files.SerializeAsString();
}

}  // namespace

int main() {
  // gz-transport prints some of its warnings on stdout.
  output = fdopen(dup(STDOUT_FILENO), "w");
  dup2(STDERR_FILENO, STDOUT_FILENO);

  gz::transport::Node node;
  std::map<std::string, gz::transport::Node::Publisher> publishers;
  std::string verb, name, type;
  size_t size;
  while (std::cin >> verb >> name >> type >> size && std::cin.ignore()) {
    std::string data(size, '\0');
    if (!std::cin.read(data.data(), size)) break;
    bool done = true;
    if (verb == "describe") {
      const std::string files = Describe(type);
      Send("description", name, type, files.data(), files.size());
    } else if (verb == "subscribe") {
      const auto pass = [name, type](const char *bytes, size_t count, const gz::transport::MessageInfo &) {
        Send("message", name, type, bytes, count);
      };
      done = node.SubscribeRaw(name, pass, type);
    } else if (verb == "unsubscribe") {
      node.Unsubscribe(name);
    } else if (verb == "advertise") {
      done = (publishers[name] = node.Advertise(name, type)).Valid();
    } else if (verb == "publish") {
      publishers[name].PublishRaw(data, type);
    } else if (verb == "request") {
      std::string reply;
      bool served = false;
      if (!node.RequestRaw(name, data, type, "gz.msgs.Boolean", kRequestTimeoutMs, reply, served) || !served)
        reply.clear();
      Send("reply", name, "gz.msgs.Boolean", reply.data(), reply.size());
    } else {
      done = false;
    }
    if (!done) {
      std::cerr << "Gazebo's transport cannot " << verb << " " << name << std::endl;
      std::_Exit(EXIT_FAILURE);
    }
  }
  std::_Exit(EXIT_SUCCESS);  // gz-transport's threads can hold up an orderly exit.
}
