from neurochair.api.decoding import decode as decode
from neurochair.api.decoding import load_model as load_model
from neurochair.api.decoding import read_recording as read_recording
from neurochair.api.decoding import train as train
from neurochair.api.driving import drive as drive
from neurochair.api.pipelines import P300PipelineDecoder as P300PipelineDecoder
from neurochair.api.pipelines import PipelineDecoder as PipelineDecoder
from neurochair.core.errors import UserError as UserError
from neurochair.core.settings import Settings as Settings
from neurochair.core.settings import setting as setting
from neurochair.decoders.base import Decoder as Decoder
from neurochair.decoders.model import Model as Model
from neurochair.eeg.markers import Marker as Marker
from neurochair.eeg.signal import Recording as Recording
from neurochair.schemes.base import Scheme as Scheme
from neurochair.sim.pilot.strategies.base import Strategy as Strategy
from neurochair.sim.referee import Outcome as Outcome

__version__: str
