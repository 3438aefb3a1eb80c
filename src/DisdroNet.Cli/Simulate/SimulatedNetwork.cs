using DisdroNet.Core.Calibration.Pooling;
using DisdroNet.Core.Network;
using DisdroNet.Core.Simulation;

namespace DisdroNet.Cli.Simulate;

/// <summary>Sensors of one model, each with a gain of its own, spread over a square under one field of rain. Only some have references.</summary>
internal sealed record SimulatedNetwork(int Stations, int Gauges, double SideM)
{
    private const string Model = "simulated disc";

    /// <summary>The gains reach from one over this to this.</summary>
    private const double GainRange = 1.4;

    private static readonly GeoPoint Centre = new(28.2, -80.8);

    /// <param name="modelOf">A whole station, from a seed.</param>
    /// <returns>The gauged stations first.</returns>
    public List<StationModel> Build(int seed, Func<int, StationModel> modelOf)
    {
        var first = modelOf(seed);
        var (rain, gains) = (new RainField(first.Rainfall, seed, Centre), new Random(seed));
        var models = SpreadOut([.. new DriftingStorm(seed, Centre).Sites(Stations, SideM)]).Select((site, index) =>
        {
            var (own, isGauged) = (index == 0 ? first : modelOf(unchecked(seed + 7919 * index)), index < Gauges);
            return own with
            {
                Rainfall = rain.At(site),
                Sensor = first.Sensor with { Gain = Math.Pow(GainRange, 2 * gains.NextDouble() - 1) },
                Laser = isGauged ? own.Laser : null,
                Radar = isGauged ? own.Radar : null,
                Station = own.Station with
                {
                    Id = isGauged ? $"gauged-{index + 1}" : $"bare-{index + 1 - Gauges}",
                    Latitude = Math.Round(site.Latitude, 6),
                    Longitude = Math.Round(site.Longitude, 6),
                    Gauge = isGauged ? own.Station.Gauge : null,
                    Sensor = own.Station.Sensor with { Model = Model },
                },
            };
        }).ToList();

        string[] PeersOf(StationModel bare) =>
            [.. PeerChoice.Best(models.Take(Gauges).Select(peer => PeerChoice.OfferOf(peer.Station, 0, bare.Station)).OfType<PeerOffer>()).Select(offer => offer.Id)];
        return [.. models.Select((model, index) => index < Gauges ? model : model with { Station = model.Station with { Peers = PeersOf(model) } })];
    }

    // The first gauge stands near the middle, and each further one as far from the others as it can.
    private List<GeoPoint> SpreadOut(List<GeoPoint> sites)
    {
        List<GeoPoint> gauged = [sites.MinBy(Centre.DistanceTo)];
        while (gauged.Count < Gauges)
        {
            gauged.Add(sites.MaxBy(site => gauged.Min(site.DistanceTo)));
        }

        return [.. gauged, .. sites.Except(gauged)];
    }
}
