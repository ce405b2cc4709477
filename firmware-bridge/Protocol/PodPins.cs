// The ATmega2560's pins, for the firmware, the emulated pod and the wiring guide alike. Like Wire.cs this is both C and C#.
// The high digit is the port (A B C D E F G H J K L count from 0) and the low digit the bit.
#if !FIRMWARE
namespace Hil.Bridge;
#endif

enum PodPort
{
    AddressLowPort = 0x00,
    SenseHighPort = 0x10,
    AddressHighPort = 0x20,
    DataOutPort = 0x50,
    ControlPort = 0x70,
    DataInPort = 0x90,
    SenseLowPort = 0xA0,
};

enum PodPin
{
    ReadyPin = 0x14,
    InterruptPin = 0x30,
    NmiPin = 0x31,
    ResetPin = 0x32,
    RequestPin = 0x33,
    ClockPin = 0x37,
    Identity0Pin = 0x43,
    Identity1Pin = 0x44,
    GrantPin = 0x45,
    GoPin = 0x60,
    DonePin = 0x61,
    LatchOffPin = 0x62,
    PowerPin = 0x65,
    Kind0Pin = 0x70,
    Kind1Pin = 0x71,
    Kind2Pin = 0x73,
    UnlockedPin = 0x74,
    OffPin = 0x75,
    TriggerPin = 0x76,
    ProbeSensePin = 0x80,
    ProbeDrivePin = 0x81,
};
