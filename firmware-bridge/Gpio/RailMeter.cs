using System.Buffers.Binary;
using System.Device.I2c;
using Iot.Device.Adc;
using Iot.Device.Ads1115;

namespace Hil.Bridge.Gpio;

/// <param name="Amps">Null where no shunt measures it.</param>
internal sealed record RailReading(string Name, double Volts, double? Amps, double VoltsUncertainty);

internal static class RailMeter
{
    private const byte ShuntRegister = 1;
    private const double VoltsAShuntCount = 10e-6;

    // The INA219's own error at 25 C, and that of a divider of 1 % resistors.
    private const double Ina219Error = 0.005, DividerError = 0.015;

    public static RailReading Read(IPiDevices devices, RailWiring rail)
    {
        I2cDevice device = devices.I2c(rail.Bus, rail.Address);
        if (rail.Input is { } input)
        {
            InputMultiplexer pin = InputMultiplexer.AIN0 + input;
            using Ads1115 converter = new(device, pin, MeasuringRange.FS4096, DataRate.SPS250, DeviceMode.PowerDown);
            double scaled = converter.ReadVoltage(pin).Volts * rail.Scale;
            return new RailReading(rail.Name, scaled + rail.Offset, null, Math.Abs(scaled) * DividerError);
        }

        // The binding takes the shunt register as unsigned, so a shunt wired the other way round would read 0.6 V.
        using Ina219 monitor = new(device);
        double volts = monitor.ReadBusVoltage().Volts;
        Span<byte> shunt = stackalloc byte[2];
        device.WriteRead([ShuntRegister], shunt);
        double amps = Math.Abs((int)BinaryPrimitives.ReadInt16BigEndian(shunt)) * VoltsAShuntCount / rail.ShuntOhms;
        return new RailReading(rail.Name, volts, amps, volts * Ina219Error);
    }
}
