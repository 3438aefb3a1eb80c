using DisdroNet.Core;
using DisdroNet.Core.Calibration;
using DisdroNet.Core.Network;
using DisdroNet.Core.Products;

namespace DisdroNet.Server.Network;

/// <summary>What a result about the network rests on.</summary>
/// <param name="LeftOut">The chosen stations that could not be used.</param>
public sealed record NetworkBasis(DateTime From, DateTime To, double StepS, IReadOnlyList<UsedStation> Stations, IReadOnlyList<LeftOutStation> LeftOut);

/// <param name="Verdict">The worst among the calibrations of the steps that were used.</param>
public sealed record UsedStation(string Id, double Latitude, double Longitude, double AltitudeM, Verdict Verdict);

public sealed record LeftOutStation(string Id, string Reason);

/// <summary>The rain at several stations in one span.</summary>
internal sealed class NetworkRain
{
    private const int MostFrames = 240;

    public NetworkRain(Period span, TimeSpan step, IReadOnlyList<StationSeries> stations, bool calibratedOnly)
    {
        // A dry step needs no calibration, but a station that counted only while dry would thin out the rain around it.
        var least = calibratedOnly ? Verdict.Calibrated : Verdict.Weak;
        var usable = stations
            .Select(series => series with { Steps = [.. series.Steps.Select(one => one.Verdict >= least ? one : new ProductStep(one.Period, StepState.Missing))] })
            .ToList();
        Network = new RainNetwork(usable);
        var ids = Network.Stations.Select(station => station.Id).ToHashSet();
        var used = usable.FindAll(series => ids.Contains(series.Station.Id));
        var steps = used.SelectMany(series => series.Steps).ToList();

        (Span, Step) = (span, step);
        Basis = new NetworkBasis(
            span.From, span.To, step.TotalSeconds, used.ConvertAll(Describe), [.. stations.Where(series => !ids.Contains(series.Station.Id)).Select(Excuse)]);
        WettestTime = (steps.GroupBy(one => one.Period.From).MaxBy(all => all.Sum(one => one.AccumulationM))?.Key ?? span.From) + step / 2;
    }

    public RainNetwork Network { get; }

    public NetworkBasis Basis { get; }

    public Period Span { get; }

    public TimeSpan Step { get; }

    /// <summary>The middle of the step in which the stations caught most.</summary>
    public DateTime WettestTime { get; }

    /// <summary>The middles of evenly spaced steps, few enough for an animation.</summary>
    public DateTime[] FrameTimes()
    {
        var steps = (int)(Span.Duration / Step);
        var stride = (steps + MostFrames - 1) / MostFrames;
        return [.. Enumerable.Range(0, (steps + stride - 1) / stride).Select(frame => Span.From + (frame * stride + 0.5) * Step)];
    }

    private static UsedStation Describe(StationSeries series) => new(
        series.Station.Id, series.Station.Latitude!.Value, series.Station.Longitude!.Value, series.Station.AltitudeM,
        series.Steps.Where(step => step.Distribution is not null).Min(step => step.Verdict));

    private static LeftOutStation Excuse(StationSeries series) => new(series.Station.Id, series switch
    {
        { Station.Latitude: null } or { Station.Longitude: null } => "no position",
        _ when series.Steps.Any(step => step.State != StepState.Missing && step.Verdict == Verdict.Insufficient) => "an insufficient calibration",
        _ when series.Steps.Any(step => step.State != StepState.Missing && step.Verdict == Verdict.Weak) => "a weak calibration",
        _ => "no data in this span",
    });
}
