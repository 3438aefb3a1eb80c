using DisdroNet.Core;
using DisdroNet.Core.Witnesses;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Witnesses;

/// <summary>Judges a batch of stations by their witnesses, and notes in their cases what was found.</summary>
internal sealed partial class Hearing(RainLogs logs, WitnessMap map, ILogger<Hearing> log)
{
    /// <summary>A long record is judged again after this many drops at the station and its witnesses: about 4 mm at each of six.</summary>
    private const int DropsPerRecord = 100_000;

    /// <summary>The longest log: some 500 mm of light rain.</summary>
    private const int RecordWetHours = 600;

    public async Task HoldAsync(NetworkDb db, IReadOnlyList<string> ids, DateTime now, CancellationToken cancellation)
    {
        var heard = ids.SelectMany(id => map.WitnessesOf[id].Append(id)).Distinct().ToArray();
        var cases = await db.WitnessCases.Where(found => heard.Contains(found.StationId)).ToDictionaryAsync(found => found.StationId, cancellation);
        var latest = await RainLogs.ReadAsync(db, cases.Values, Neighbourhood.LatestWetHours, now, cancellation);
        foreach (var found in ids.Select(id => cases[id]))
        {
            var own = latest[found.StationId];
            (found.IsStirred, found.JudgedAt, found.JudgedUntil) = (false, now, new[] { own.SensorUntil, own.GaugeUntil }.Min());
            try
            {
                await JudgeAsync(db, found, latest, neighbourhood => neighbourhood.JudgeLatestRain(), cancellation);
                if (found.StirredDrops >= DropsPerRecord)
                {
                    found.StirredDrops = 0;
                    WitnessCase[] around = [found, .. map.WitnessesOf[found.StationId].Select(id => cases[id])];
                    var records = await RainLogs.ReadAsync(db, around, RecordWetHours, now, cancellation);
                    await JudgeAsync(db, found, records, neighbourhood => neighbourhood.JudgeRecord(), cancellation);
                }
            }
            catch (Exception error) when (!cancellation.IsCancellationRequested && !Database.IsAway(error))
            {
                // One station's bad data must not stop the watch over the others.
                LogFailure(error, found.StationId);
            }
        }
    }

    private async Task JudgeAsync(
        NetworkDb db, WitnessCase found, Dictionary<string, RainLog> all, Func<Neighbourhood, IReadOnlyList<Judgement>> judge, CancellationToken cancellation)
    {
        List<RainLog> around = [all[found.StationId], .. map.WitnessesOf[found.StationId].Select(id => all[id])];
        var (judgements, reach) = (judge(new Neighbourhood(around[0], around.Skip(1))), found.ReadDeliveries().Reach);

        // The weather is read only where someone stands accused.
        if (judgements.Any(judgement => judgement.Period is not null))
        {
            for (var i = 0; i < around.Count; i++)
            {
                around[i] = await logs.WithFrostAsync(db, around[i], new Period(around[0].From, reach), cancellation);
            }

            judgements = judge(new Neighbourhood(around[0], around.Skip(1)));
        }

        found.Note(judgements, reach);
    }

    [LoggerMessage(LogLevel.Error, "Station {StationId} cannot be compared with its neighbours.")]
    private partial void LogFailure(Exception error, string stationId);
}
