"""Calling the calibration node's services and following its status."""

from myoexo.calibration.protocol.status import CalibrationStatus

BUSY = ("recording", "fitting")


class Calibration:
    def __init__(self, client):
        from myoexo_ros.topics import CALIBRATION_STATUS

        self._client = client
        self._messages = client.collect(CALIBRATION_STATUS)
        client.wait_for(lambda: self._messages, "the calibration node")

    @property
    def status(self):
        return CalibrationStatus.model_validate_json(self._messages[-1].data)

    def start(self, service):
        self._client.wait_for(lambda: self.status.activity not in BUSY, "the node to be free")
        for _ in range(1000):
            reply = self._client.call(f"calibration/{service}")
            if "not been heard from yet" not in reply.message:
                break
            self._client.spin(0.1)
        assert reply.success, reply.message
        self._client.wait_for(lambda: self.status.activity in BUSY, f"{service} to begin")

    def do(self, service, timeout=None):
        self.start(service)
        self._client.wait_for(lambda: self.status.activity not in BUSY, f"{service} to end", timeout)
        assert self.status.activity == "idle", (self.status.message, self._client.status.cause)
        return self.status
