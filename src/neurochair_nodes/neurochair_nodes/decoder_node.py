"""One kind of decoder. The launch file starts it once for each kind; those that are not needed leave."""

from builtin_interfaces.msg import Time
from neurochair_msgs.msg import Eeg, Intake, Marker, Prediction

from neurochair.bags.run_metadata import describe_model, model_file
from neurochair.core.settings import setting
from neurochair.decoders.base import Kind
from neurochair.decoders.streaming import Decoding
from neurochair.pipeline.model_set import ModelSet, given_classes, make_scheme
from neurochair_nodes import convert
from neurochair_nodes.parameters import ModelParameters, declare
from neurochair_nodes.run_metadata import KEPT, MetadataPublisher
from neurochair_nodes.runtime import EVERY, ChairNode, Finished, spin


class Parameters(ModelParameters):
    kind: Kind = setting("mi", "The kind of signal to decode: mi, p300, ssvep or clench")


class Decoder(ChairNode):
    def __init__(self) -> None:
        super().__init__("decoder")
        parameters = declare(self, Parameters)
        config = parameters.load_config()
        needs = make_scheme(parameters.scheme, config, parameters.models).needs()
        if parameters.kind not in {*needs, *given_classes(parameters.models)}:
            raise Finished
        lineup = ModelSet(parameters.scheme, parameters.models, config)
        model = lineup.model(parameters.kind)
        self._kind, self._decoding = parameters.kind, Decoding(model.decoder)
        self._arrived: list[Marker] = []
        self._previous, self._following = Time(), -1
        MetadataPublisher(self).write(f"model/{self._kind}", describe_model(model), model_file(model))
        self._intake = self.create_publisher(Intake, "intake", KEPT)
        markers = self.create_subscription(Marker, "markers", self._on_marker, EVERY)
        self.poll(markers)  # They are of no use before their EEG, which a wake-up would delay.
        self._markers = self.from_any_publisher(markers)
        self.from_any_publisher(self.create_subscription(Eeg, "eeg", self._on_eeg, EVERY))
        # Last, because fusion takes this publisher as the sign that the decoder listens.
        self._predictions = self.create_publisher(Prediction, f"predictions/{parameters.kind}", EVERY)

    def _on_marker(self, message: Marker) -> None:
        self._arrived.append(message)

    def _on_eeg(self, message: Eeg) -> None:
        self._markers.drain()
        chunk, markers, self._arrived = convert.from_eeg(message), self._arrived, []
        if markers or chunk.index != self._following:
            self._intake.publish(
                Intake(header=message.header, kind=self._kind, previous=self._previous, markers=markers)
            )
            self._decoding.mark(map(convert.from_marker, markers))
        self._previous, self._following = message.header.stamp, chunk.index + len(chunk)
        for prediction in self._decoding.push(chunk):
            self._predictions.publish(convert.to_prediction(prediction))


def main() -> None:
    spin(Decoder)
