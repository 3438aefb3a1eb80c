using DisdroNet.Signals.Audio.Filters;

namespace DisdroNet.Signals.Audio.Detection;

/// <summary>
/// The peak detector of Lane et al. (2014), section 5.2. It cuts the signal into windows, learns from each how the sensor rings,
/// and then has the window searched by the method that suits the sensor.
/// </summary>
internal sealed class PeakDetector
{
    private const int BlocksPerWindow = 11;

    // The filters have nothing to work on this close to an end of the recording.
    private const double EdgeS = 2e-3;

    private readonly Timebase timebase;
    private readonly Disturbances disturbances;
    private readonly double patienceS;
    private readonly int overlap;
    private readonly float[] smoothing;
    private readonly RingingLearner learner;
    private readonly ForceDetector byForce;
    private readonly OnsetDetector byOnset;
    private readonly Queue<Window> waiting = new();
    private readonly Stack<Window> spare = new();
    private Window filling;
    private double lastTimeS = double.NegativeInfinity;

    /// <param name="step">The finest difference between two samples.</param>
    /// <param name="patienceS">How much audio may wait for the ringing to be learnt.</param>
    public PeakDetector(Timebase timebase, Disturbances disturbances, float step, double patienceS)
    {
        (this.timebase, this.disturbances, this.patienceS) = (timebase, disturbances, patienceS);
        var hum = new HumRemover(timebase.RateHz);
        overlap = hum.BlockLength;
        smoothing = Fir.Gaussian(Window.SmoothingS * timebase.RateHz);
        learner = new RingingLearner(timebase, disturbances, hum, step);
        byForce = new ForceDetector(timebase, disturbances, hum, step, Capacity);
        byOnset = new OnsetDetector(timebase, disturbances, hum, step);
        filling = new Window(timebase, Capacity) { CoreFrom = timebase.Samples(EdgeS) };
    }

    /// <summary>The impacts, in order of time, for the caller to take.</summary>
    public Queue<Impact> Found { get; } = new();

    public Resonator? Resonator => learner.Resonator;

    private int Capacity => BlocksPerWindow * overlap;

    public void Push(ReadOnlySpan<float> samples)
    {
        while (!samples.IsEmpty)
        {
            samples = samples[filling.Append(samples)..];
            if (filling.IsFull)
            {
                var full = filling;
                Study(full, margin: overlap / 2);
                filling = spare.TryPop(out var used) ? used : new Window(timebase, Capacity);
                filling.Follow(full, overlap);
                while (waiting.TryPeek(out var oldest) && (learner.IsConfident || full.TimeAt(0) - oldest.TimeAt(0) > patienceS))
                {
                    SearchOldest();
                }
            }
        }
    }

    public void Finish()
    {
        if (filling.Length >= overlap)
        {
            Study(filling, margin: timebase.Samples(EdgeS));
        }

        while (waiting.Count > 0)
        {
            SearchOldest();
        }
    }

    private void Study(Window window, int margin)
    {
        window.CoreTo = window.Length - margin;
        Fir.Apply(window.Raw, smoothing, window.Smooth);
        learner.Study(window, Envelope.Of(window, timebase));
        waiting.Enqueue(window);
    }

    private void SearchOldest()
    {
        var window = waiting.Dequeue();
        var impacts = learner.Resonator is { } resonator ? byForce.Search(window, resonator) : byOnset.Search(window);
        foreach (var impact in impacts.OrderBy(impact => impact.TimeS))
        {
            // Two windows may each claim a drop on the line between their cores.
            if (impact.TimeS > lastTimeS + Window.SmoothingS)
            {
                Found.Enqueue(impact);
                lastTimeS = impact.TimeS;
            }
        }

        disturbances.ForgetBefore(window.TimeAt(window.Length - overlap));
        spare.Push(window);
    }
}
