using DisdroNet.Core.Series;
using MathNet.Numerics.Distributions;

namespace DisdroNet.Core.Simulation;

/// <summary>Lands drops on the sensor one by one, and reports those that no larger one hides.</summary>
internal sealed class SimulatedSensor(StationModel model, Action<Peak> report)
{
    private const double FalsePeakScatter = 0.45;

    private readonly Random random = Chance.Of(model.Seed, "sensor").Sequence();
    private readonly double threshold =
        model.Sensor.ThresholdDiameterM > 0 ? model.Sensor.Response.AmplitudeOf(model.Sensor.ThresholdDiameterM, model.Station.AltitudeM) : 0;

    private readonly double[] cumulativeRates = new double[model.Rainfall.Classes.Count];

    // The impacts that are not yet judged, after the few judged ones that can still hide them.
    private readonly List<Peak> impacts = [];
    private int judged;

    public void Sample(RainStep rain)
    {
        if (!model.FaultsAt<SensorOutage>(rain.Middle).Any())
        {
            var (first, gain) = (impacts.Count, model.GainAt(rain.Middle));
            AddDrops(rain, gain);
            foreach (var noise in model.FaultsAt<FalsePeaks>(rain.Middle))
            {
                AddImpacts(rain.From, noise.RatePerS, () => gain * AmplitudeOf(noise.LikeDiameterM, FalsePeakScatter));
                impacts.Sort(first, impacts.Count - first, Comparer<Peak>.Create((left, right) => left.Time.CompareTo(right.Time)));
            }
        }

        ReportBefore(rain.To - model.Station.Sensor.DeadTime);
    }

    private void AddDrops(RainStep rain, double gain)
    {
        if (rain.IsDry)
        {
            return;
        }

        var rate = 0.0;
        for (var i = 0; i < cumulativeRates.Length; i++)
        {
            cumulativeRates[i] = rate += rain.FluxOf(i) * model.Station.Sensor.AreaFor(rain.Classes[i].Size.CentreM);
        }

        AddImpacts(rain.From, rate, () =>
        {
            var found = Array.BinarySearch(cumulativeRates, rate * random.NextDouble());
            var size = rain.Classes[found < 0 ? ~found : found].Size;
            return gain * AmplitudeOf(double.Lerp(size.LowerM, size.UpperM, random.NextDouble()), model.Sensor.Scatter);
        });
    }

    private void AddImpacts(DateTime from, double ratePerS, Func<double> drawAmplitude)
    {
        for (var second = Exponential.Sample(random, ratePerS); second < RainStep.Seconds; second += Exponential.Sample(random, ratePerS))
        {
            var amplitude = drawAmplitude();
            if (amplitude >= threshold)
            {
                impacts.Add(new Peak(from.AddTicks((long)(second * TimeSpan.TicksPerSecond)), (float)amplitude));
            }
        }
    }

    private double AmplitudeOf(double diameterM, double scatter) =>
        model.Sensor.Response.AmplitudeOf(diameterM, model.Station.AltitudeM) * (scatter > 0 ? LogNormal.Sample(random, 0, scatter) : 1);

    private void ReportBefore(DateTime time)
    {
        for (; judged < impacts.Count && impacts[judged].Time < time; judged++)
        {
            if (!IsHidden(judged, -1) && !IsHidden(judged, +1))
            {
                report(new Peak(impacts[judged].Time.Floor(model.Sensor.TimeResolution), Math.Min(impacts[judged].Amplitude, 1)));
            }
        }

        var spent = judged;
        while (spent > 0 && impacts[spent - 1].Time > time - model.Station.Sensor.DeadTime)
        {
            spent--;
        }

        impacts.RemoveRange(0, spent);
        judged -= spent;
    }

    private bool IsHidden(int index, int direction)
    {
        var impact = impacts[index];
        for (var i = index + direction;
            i >= 0 && i < impacts.Count && (impacts[i].Time - impact.Time).Duration() < model.Station.Sensor.DeadTime;
            i += direction)
        {
            if (impacts[i].Amplitude > impact.Amplitude)
            {
                return true;
            }
        }

        return false;
    }
}
