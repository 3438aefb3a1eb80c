using DisdroNet.Core;

[assembly: AssemblyFixture(typeof(DisdroNet.Server.Tests.Products.RainyStation))]

namespace DisdroNet.Server.Tests.Products;

/// <summary>One calibrated station for the tests that only read. A part of its rain is excluded.</summary>
public sealed class RainyStation
{
    public const string Name = "=<b>Roof</b> \"yard\"; é";

    private static readonly Lazy<SimulatedRain> Simulated = new(Simulate);

    private readonly Lock once = new();
    private Task<RemoteStation>? station;

    internal static SimulatedRain Rain => Simulated.Value;

    public Task<RemoteStation> GetAsync(SharedServer shared)
    {
        lock (once)
        {
            return station ??= AddAsync(shared);
        }
    }

    private static SimulatedRain Simulate()
    {
        var model = SimulatedRain.Storm.Model;
        var excluded = new Period(model.TimeOfDepth(15e-3), model.TimeOfDepth(15e-3).AddMinutes(10));
        return SimulatedRain.Storm with { Model = model with { Station = model.Station with { Name = Name, Exclusions = [excluded] } } };
    }

    private static async Task<RemoteStation> AddAsync(SharedServer shared)
    {
        var added = await shared.AddStationAsync(Rain.Settings);
        await added.UploadAsync(Rain.Observations);
        await added.SettledCalibrationAsync();
        return added;
    }
}
