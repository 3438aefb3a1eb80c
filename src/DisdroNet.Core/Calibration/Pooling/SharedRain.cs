using DisdroNet.Core.Numerics;
using DisdroNet.Core.Physics;
using DisdroNet.Core.Sensing;

namespace DisdroNet.Core.Calibration.Pooling;

/// <summary>A block in which a sensor and its peer both counted.</summary>
/// <param name="PeerDrops">At the points of the <see cref="SizeGrid"/>.</param>
/// <param name="DepthM">The peer's rain.</param>
internal sealed record SharedBlock(DateTime Start, TalliedBlock Own, TalliedBlock Peer, double[] PeerDrops, double DepthM);

/// <summary>The time in which a sensor and one calibrated peer can both be believed.</summary>
/// <param name="Blocks">In order of time, wet or dry.</param>
internal sealed record SharedRain(DropTally Own, DropTally Peer, List<SharedBlock> Blocks)
{
    /// <summary>With fewer drops at either, a block is the edge of a shower.</summary>
    private const int FewestDrops = 60;

    /// <summary>A peer's epoch is left out if its band is this many times as wide as that of its best one, and not calibrated. A judgement.</summary>
    private const double WidestBandRatio = 2;

    public List<SharedBlock> Wet => Blocks.FindAll(block => Math.Min(block.Own.Drops.Seen, block.Peer.Drops.Seen) >= FewestDrops);

    public static SharedRain Of(DropTally own, DropTally peer, List<DateTime> starts)
    {
        var blocks = new List<SharedBlock>();
        foreach (var start in starts)
        {
            if (own.At(start) is { } here && peer.At(start) is { Calibration.Curve: { } curve } there)
            {
                var drops = SizeWindow.OnGrid(there.Drops.ByBin, bin => SizeGrid.LogSizeOf(curve.At(Math.Exp(peer.Bins.LogAmplitudes[bin] - there.LogGain)).DiameterM));
                blocks.Add(new SharedBlock(start, here, there, drops, there.Drops.Seen > 0 ? DepthOf(drops, peer) : 0));
            }
        }

        var all = new SharedRain(own, peer, blocks);
        var bands = all.Wet.Select(block => block.Peer.Calibration.Curve!).Distinct().ToDictionary(curve => curve, curve => curve.WidestHalfWidth);
        var widest = Math.Max(CalibrationResult.CalibratedHalfWidth, WidestBandRatio * bands.Values.DefaultIfEmpty().Min());
        return all with { Blocks = blocks.FindAll(block => bands.GetValueOrDefault(block.Peer.Calibration.Curve!) <= widest) };
    }

    /// <summary>The rain that drops at the points of the <see cref="SizeGrid"/> amount to.</summary>
    public static double DepthOf(double[] drops, DropTally sensor) => Numeric.Sum(Numeric.Tabulate(drops.Length, point =>
        drops[point] > 0 && SizeGrid.DiameterOf(SizeGrid.LogSizeAt(point)) is var diameter
            ? drops[point] * Drop.VolumeOf(diameter) / sensor.Station.Sensor.AreaFor(diameter) : 0));

    public SharedRain From(DateTime time) => this with { Blocks = Blocks.FindAll(block => block.Start >= time) };
}
