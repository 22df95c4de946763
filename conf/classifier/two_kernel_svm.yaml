_target_: raga_bench.classifiers.two_kernel_svm.TwoKernelSVM
profile_weight: 0.5  # 1: the profile alone; 0: the n-grams alone
width: 1.0  # of each kernel, in mean training distances
C: 10.0
