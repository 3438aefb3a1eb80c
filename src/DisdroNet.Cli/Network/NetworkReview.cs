using DisdroNet.Core;
using DisdroNet.Core.Calibration;
using DisdroNet.Core.Network;
using DisdroNet.Core.Series;
using DisdroNet.Core.Stations;
using DisdroNet.Core.Witnesses;

namespace DisdroNet.Cli.Network;

/// <param name="Alerts">What its neighbours find wrong with it, at the end of the data.</param>
/// <param name="SuggestedPeers">For a station with no reference and no peers.</param>
internal sealed record StationReview(string Id, CalibrationResult Result, IReadOnlyList<Judgement> Alerts, IReadOnlyList<string> SuggestedPeers);

/// <summary>What a server would show of a network whose data are in folders.</summary>
/// <param name="Failures">The stations whose folders, or whose peers' folders, cannot be read.</param>
internal sealed record NetworkReview(List<StationReview> Stations, GaugeProposal? NextGauge, List<(string Id, string Cause)> Failures)
{
    public static async Task<NetworkReview> OfAsync(FolderNetwork network, CancellationToken cancellation)
    {
        var (calibrated, failures) = (new List<(RainLog Log, CalibrationResult Result)>(), new List<(string, string)>());
        foreach (var id in network.Ids)
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                var result = await network.CalibrateAsync(id, (station, hours) => RainWindow.Recent(station, hours, Period.Always), new CalibrationSettings());
                calibrated.Add((LogOf((await network.FindAsync(id))!, network.RecordsOf(id), result), result));
            }
            catch (BadInputException error)
            {
                failures.Add((id, error.Message));
            }
        }

        var planned = calibrated.Select(station => Planned(station.Log.Station, station.Result)).OfType<PlannedStation>().ToDictionary(station => station.Id);
        var plan = new NetworkPlan([.. planned.Values]);
        var logs = new PlaceIndex<RainLog>(
            calibrated.Where(station => planned.ContainsKey(station.Log.Station.Id)).Select(station => (station.Log, planned[station.Log.Station.Id].Place)));
        StationReview Review(RainLog log, CalibrationResult result)
        {
            if (planned.GetValueOrDefault(log.Station.Id) is not { } placed)
            {
                return new StationReview(log.Station.Id, result, [], []);
            }

            var neighbours = new Neighbourhood(log, logs.Around(placed.Place, Neighbourhood.ReachM).Select(near => near.Item).Take(Neighbourhood.MostWitnesses + 1));
            return new StationReview(
                placed.Id,
                result,
                [.. neighbours.JudgeLatestRain().Concat(neighbours.JudgeRecord()).Where(judgement => judgement.Period is not null)],
                placed.HasReference || log.Station.Peers.Count > 0 ? [] : [.. plan.PeersFor(placed).Select(offer => offer.Id)]);
        }

        return new NetworkReview(calibrated.ConvertAll(station => Review(station.Log, station.Result)), plan.BestPlaceForGauge(), failures);
    }

    private static PlannedStation? Planned(Station station, CalibrationResult result) => station is { Latitude: { } latitude, Longitude: { } longitude }
        ? new PlannedStation(station.Id, new GeoPoint(latitude, longitude), result.Curve?.WidestHalfWidth,
            station.Gauge is not null || result.Sources.Any(source => source.Path.Count == 0))
        : null;

    // A folder's files are taken to be complete up to its last record of any kind.
    private static RainLog LogOf(Station station, Observations records, CalibrationResult result)
    {
        var hasOwnGauge = station.Gauge is { DistanceM: 0 };
        var own = hasOwnGauge ? records : records with { Tips = default };
        return new RainLog(hasOwnGauge ? station : station with { Gauge = null }, WetStep.AllOf(own).ToArray(), own.Span?.From ?? Period.Always.From)
        {
            SensorUntil = own.Peaks.IsEmpty && own.Spectra.IsEmpty ? null : own.Span?.To,
            GaugeUntil = hasOwnGauge ? own.Span?.To : null,
            Law = result.Law,
            GaugeClockAhead = result.GaugeClockAhead,
            Frost = RainLog.FrostIn(own.Weather.Span),
        };
    }
}
