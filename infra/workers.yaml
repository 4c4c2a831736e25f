AWSTemplateFormatVersion: "2010-09-09"
Description: One pool of Divebell workers on ECS, on EC2 for Docker and WASM jobs, or on Fargate for WASM jobs alone.

Parameters:
  ProviderStack:
    Type: String
    Default: divebell
    Description: The name of the stack made from template.yaml.
  Image:
    Type: String
    Description: The image of infra/image, in a registry that ECS can pull from.
  WorkerSecretArn:
    Type: String
    AllowedPattern: "^arn:.+:secretsmanager:.+$"
    Description: A secret with a JSON object of the workers' settings, DIVEBELL_SEALING_KEY among them.
  JobImageRepositories:
    Type: String
    Default: ""
    Description: ARNs of the ECR repositories that jobs may pull from, separated by commas. Each may end in *.
  Pool:
    Type: String
    Default: default
    AllowedPattern: "[a-z0-9_]{1,24}"
    Description: Any but the default pool needs its queues, from infra/pool.yaml.
  RunOn:
    Type: String
    Default: ec2
    AllowedValues: [ec2, fargate]
  VpcId:
    Type: AWS::EC2::VPC::Id
  Subnets:
    Type: List<AWS::EC2::Subnet::Id>
  PublicAddresses:
    Type: String
    Default: "true"
    AllowedValues: ["true", "false"]
    Description: Choose false for subnets with a NAT gateway. No connection is let in either way.
  MinWorkers:
    Type: Number
    Default: 0
    Description: Jobs with constraints, and daemon and ops jobs, need a worker to be running already.
  MaxWorkers:
    Type: Number
    Default: 10
    MinValue: 1
  Spot:
    Type: String
    Default: "false"
    AllowedValues: ["true", "false"]
    Description: A job whose machine is taken back starts again on another.
  DiskGiB:
    Type: Number
    Default: 100
    MinValue: 30
    Description: For images, inputs and outputs. Fargate takes at most 200.
  InstanceType:
    Type: String
    Default: m6i.xlarge
  MachineImage:
    Type: AWS::SSM::Parameter::Value<AWS::EC2::Image::Id>
    Default: /aws/service/ecs/optimized-ami/amazon-linux-2023/recommended/image_id
    Description: For GPUs, put gpu/ before recommended/.
  Gpus:
    Type: Number
    Default: 0
    Description: How many GPUs InstanceType has.
  LogDays:
    Type: Number
    Default: 30
    AllowedValues: [1, 3, 7, 14, 30, 90, 180, 365, 731, 3653]

Conditions:
  OnEc2: !Equals [!Ref RunOn, ec2]
  OnSpot: !Equals [!Ref Spot, "true"]
  PullsFromEcr: !Not [!Equals [!Ref JobImageRepositories, ""]]
  IsPublic: !Equals [!Ref PublicAddresses, "true"]

Resources:
  Cluster:
    Type: AWS::ECS::Cluster

  Logs:
    Type: AWS::Logs::LogGroup
    Properties: {LogGroupName: !Sub "/divebell/${ProviderStack}/${AWS::StackName}", RetentionInDays: !Ref LogDays}

  SecurityGroup:
    Type: AWS::EC2::SecurityGroup
    Properties: {GroupDescription: Divebell workers take no connections, VpcId: !Ref VpcId}

  TaskRole:
    Type: AWS::IAM::Role
    Properties:
      AssumeRolePolicyDocument:
        Version: "2012-10-17"
        Statement: [{Effect: Allow, Principal: {Service: ecs-tasks.amazonaws.com}, Action: sts:AssumeRole}]
      ManagedPolicyArns:
        - Fn::ImportValue: !Sub ${ProviderStack}-WorkerPolicy
      Policies:
        - PolicyName: own-secret-and-protection
          PolicyDocument:
            Version: "2012-10-17"
            Statement:
              - {Effect: Allow, Action: secretsmanager:GetSecretValue, Resource: !Ref WorkerSecretArn}
              - Effect: Allow
                Action: [ecs:GetTaskProtection, ecs:UpdateTaskProtection]
                Resource: !Sub arn:${AWS::Partition}:ecs:${AWS::Region}:${AWS::AccountId}:task/${Cluster}/*
        - !If
          - PullsFromEcr
          - PolicyName: job-images
            PolicyDocument:
              Version: "2012-10-17"
              Statement:
                # ECR has no resource for a login.
                - {Effect: Allow, Action: ecr:GetAuthorizationToken, Resource: "*"}
                - Effect: Allow
                  Action: [ecr:BatchGetImage, ecr:GetDownloadUrlForLayer, ecr:BatchCheckLayerAvailability]
                  Resource: !Split [",", !Ref JobImageRepositories]
          - !Ref AWS::NoValue

  ExecutionRole:
    Type: AWS::IAM::Role
    Properties:
      AssumeRolePolicyDocument:
        Version: "2012-10-17"
        Statement: [{Effect: Allow, Principal: {Service: ecs-tasks.amazonaws.com}, Action: sts:AssumeRole}]
      ManagedPolicyArns: [!Sub "arn:${AWS::Partition}:iam::aws:policy/service-role/AmazonECSTaskExecutionRolePolicy"]

  # On EC2 a worker has its machine to itself, and starts jobs beside itself through the machine's engine.
  Task:
    Type: AWS::ECS::TaskDefinition
    Properties:
      RequiresCompatibilities: [!If [OnEc2, EC2, FARGATE]]
      NetworkMode: !If [OnEc2, host, awsvpc]
      Cpu: !If [OnEc2, !Ref AWS::NoValue, "2048"]
      Memory: !If [OnEc2, !Ref AWS::NoValue, "8192"]
      EphemeralStorage: !If [OnEc2, !Ref AWS::NoValue, {SizeInGiB: !Ref DiskGiB}]
      TaskRoleArn: !GetAtt TaskRole.Arn
      ExecutionRoleArn: !GetAtt ExecutionRole.Arn
      Volumes: !If
        - OnEc2
        - [{Name: engine, Host: {SourcePath: /var/run/docker.sock}}, {Name: work, Host: {SourcePath: /var/lib/divebell}}]
        - !Ref AWS::NoValue
      ContainerDefinitions:
        - Name: worker
          Image: !Ref Image
          Command: [worker]
          MemoryReservation: 256
          # Running jobs get 100 s to end, and are then handed back.
          StopTimeout: 120
          # The worker fences jobs that are allowed a network, with rules in the machine's firewall.
          LinuxParameters: !If [OnEc2, {Capabilities: {Add: [NET_ADMIN]}}, !Ref AWS::NoValue]
          # The engine mounts a job's folders by their paths on the host, so the path is the same inside.
          MountPoints: !If
            - OnEc2
            - - {SourceVolume: engine, ContainerPath: /var/run/docker.sock}
              - {SourceVolume: work, ContainerPath: /var/lib/divebell}
            - !Ref AWS::NoValue
          Environment:
            - {Name: AWS_REGION, Value: !Ref AWS::Region}
            - {Name: DIVEBELL_SECRET_ID, Value: !Ref WorkerSecretArn}
            - {Name: DIVEBELL_TABLE, Value: {Fn::ImportValue: !Sub "${ProviderStack}-Table"}}
            - {Name: DIVEBELL_BUCKET, Value: {Fn::ImportValue: !Sub "${ProviderStack}-Bucket"}}
            - {Name: DIVEBELL_QUEUE_URL_PREFIX, Value: {Fn::ImportValue: !Sub "${ProviderStack}-QueueUrlPrefix"}}
            - {Name: DIVEBELL_POOLS, Value: !Ref Pool}
            - {Name: DIVEBELL_ENGINES, Value: !If [OnEc2, "docker,wasm", wasm]}
            - {Name: DIVEBELL_GPUS, Value: !Ref Gpus}
            - {Name: DIVEBELL_WORK_DIR, Value: /var/lib/divebell}
            # A Fargate task sees the machine under it, which may be larger than its share.
            - !If [OnEc2, !Ref AWS::NoValue, {Name: DIVEBELL_CPU, Value: "2"}]
            - !If [OnEc2, !Ref AWS::NoValue, {Name: DIVEBELL_MEMORY, Value: 7GiB}]
          LogConfiguration:
            LogDriver: awslogs
            Options: {awslogs-group: !Ref Logs, awslogs-region: !Ref AWS::Region, awslogs-stream-prefix: worker}

  # It starts with one worker, which shows that the image and the secret are right, and then follows the backlog.
  Service:
    Type: AWS::ECS::Service
    DependsOn: Capacity
    Properties:
      Cluster: !Ref Cluster
      TaskDefinition: !Ref Task
      CapacityProviderStrategy:
        - {CapacityProvider: !If [OnEc2, !Ref Machines, !If [OnSpot, FARGATE_SPOT, FARGATE]], Weight: 1}
      DeploymentConfiguration:
        DeploymentCircuitBreaker: {Enable: true, Rollback: true}
      PlacementConstraints: !If [OnEc2, [{Type: distinctInstance}], !Ref AWS::NoValue]
      NetworkConfiguration: !If
        - OnEc2
        - !Ref AWS::NoValue
        - AwsvpcConfiguration:
            Subnets: !Ref Subnets
            SecurityGroups: [!Ref SecurityGroup]
            AssignPublicIp: !If [IsPublic, ENABLED, DISABLED]

  Capacity:
    Type: AWS::ECS::ClusterCapacityProviderAssociations
    Properties:
      Cluster: !Ref Cluster
      CapacityProviders: !If [OnEc2, [!Ref Machines], [FARGATE, FARGATE_SPOT]]
      DefaultCapacityProviderStrategy: []

  # ---- The machines

  InstanceRole:
    Type: AWS::IAM::Role
    Condition: OnEc2
    Properties:
      AssumeRolePolicyDocument:
        Version: "2012-10-17"
        Statement: [{Effect: Allow, Principal: {Service: ec2.amazonaws.com}, Action: sts:AssumeRole}]
      ManagedPolicyArns:
        - !Sub arn:${AWS::Partition}:iam::aws:policy/service-role/AmazonEC2ContainerServiceforEC2Role

  InstanceProfile:
    Type: AWS::IAM::InstanceProfile
    Condition: OnEc2
    Properties: {Roles: [!Ref InstanceRole]}

  LaunchTemplate:
    Type: AWS::EC2::LaunchTemplate
    Condition: OnEc2
    Properties:
      LaunchTemplateData:
        ImageId: !Ref MachineImage
        InstanceType: !Ref InstanceType
        InstanceMarketOptions: !If [OnSpot, {MarketType: spot}, !Ref AWS::NoValue]
        IamInstanceProfile: {Arn: !GetAtt InstanceProfile.Arn}
        # One hop reaches the machine itself, and no container behind its bridge.
        MetadataOptions: {HttpTokens: required, HttpPutResponseHopLimit: 1}
        NetworkInterfaces:
          - {DeviceIndex: 0, Groups: [!Ref SecurityGroup], AssociatePublicIpAddress: !Ref PublicAddresses}
        BlockDeviceMappings:
          - {DeviceName: /dev/xvda, Ebs: {VolumeType: gp3, VolumeSize: !Ref DiskGiB, Encrypted: true}}
        UserData:
          Fn::Base64: !Sub |
            #!/bin/bash
            set -eu
            install --directory --mode 700 /var/lib/divebell

            # A second fence, apart from the worker's own, around the link-local addresses that hand out credentials.
            # The raw table comes before ECS redirects one of those.
            cat >/usr/local/sbin/fence-jobs <<'EOF'
            #!/bin/bash
            set -eu
            for bridge in divebell+ docker0; do
              rule="PREROUTING -i $bridge -d 169.254.0.0/16 -j DROP"
              iptables -w -t raw -C $rule 2>/dev/null || iptables -w -t raw -A $rule
            done
            EOF
            chmod 755 /usr/local/sbin/fence-jobs
            # Without the fence the agent does not start, and the machine gets no worker.
            mkdir -p /etc/systemd/system/ecs.service.d
            printf '[Service]\nExecStartPre=/usr/local/sbin/fence-jobs\n' >/etc/systemd/system/ecs.service.d/fence.conf
            systemctl daemon-reload

            cat >>/etc/ecs/ecs.config <<'EOF'
            ECS_CLUSTER=${Cluster}
            ECS_ENABLE_TASK_IAM_ROLE_NETWORK_HOST=true
            ECS_ENABLE_SPOT_INSTANCE_DRAINING=true
            ECS_ENABLE_UNTRACKED_IMAGE_CLEANUP=true
            EOF

  Group:
    Type: AWS::AutoScaling::AutoScalingGroup
    Condition: OnEc2
    Properties:
      MinSize: "0"
      MaxSize: !Ref MaxWorkers
      VPCZoneIdentifier: !Ref Subnets
      NewInstancesProtectedFromScaleIn: true
      LaunchTemplate: {LaunchTemplateId: !Ref LaunchTemplate, Version: !GetAtt LaunchTemplate.LatestVersionNumber}

  Machines:
    Type: AWS::ECS::CapacityProvider
    Condition: OnEc2
    Properties:
      AutoScalingGroupProvider:
        AutoScalingGroupArn: !Ref Group
        ManagedScaling: {Status: ENABLED, TargetCapacity: 100}
        ManagedTerminationProtection: ENABLED
        ManagedDraining: ENABLED

  # ---- Scaling. Steps, because backlog per worker has no value at zero workers. A busy worker protects itself.

  Scaling:
    Type: AWS::ApplicationAutoScaling::ScalableTarget
    Properties:
      ServiceNamespace: ecs
      ScalableDimension: ecs:service:DesiredCount
      ResourceId: !Sub service/${Cluster}/${Service.Name}
      MinCapacity: !Ref MinWorkers
      MaxCapacity: !Ref MaxWorkers

  Grow:
    Type: AWS::ApplicationAutoScaling::ScalingPolicy
    Properties:
      PolicyName: grow
      PolicyType: StepScaling
      ScalingTargetId: !Ref Scaling
      StepScalingPolicyConfiguration:
        AdjustmentType: ChangeInCapacity
        # Time for a machine to start and take its share.
        Cooldown: 240
        StepAdjustments:
          - {MetricIntervalLowerBound: 0, MetricIntervalUpperBound: 20, ScalingAdjustment: 1}
          - {MetricIntervalLowerBound: 20, MetricIntervalUpperBound: 200, ScalingAdjustment: 3}
          - {MetricIntervalLowerBound: 200, ScalingAdjustment: 10}

  Shrink:
    Type: AWS::ApplicationAutoScaling::ScalingPolicy
    Properties:
      PolicyName: shrink
      PolicyType: StepScaling
      ScalingTargetId: !Ref Scaling
      StepScalingPolicyConfiguration:
        AdjustmentType: PercentChangeInCapacity
        MinAdjustmentMagnitude: 1
        Cooldown: 120
        StepAdjustments: [{MetricIntervalUpperBound: 0, ScalingAdjustment: -50}]

  WorkIsWaiting:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: Adds workers. It needs no attention.
      AlarmActions: [!Ref Grow]
      ComparisonOperator: GreaterThanOrEqualToThreshold
      Threshold: 1
      EvaluationPeriods: 1
      TreatMissingData: notBreaching
      Metrics:
        - {Id: waiting, Expression: "SUM(METRICS())"}
        - Id: high
          ReturnData: false
          MetricStat:
            Metric: {Namespace: AWS/SQS, MetricName: ApproximateNumberOfMessagesVisible,
              Dimensions: [{Name: QueueName, Value: !Sub "${ProviderStack}-executions-${Pool}-high"}]}
            Period: 60
            Stat: Maximum
        - Id: normal
          ReturnData: false
          MetricStat:
            Metric: {Namespace: AWS/SQS, MetricName: ApproximateNumberOfMessagesVisible,
              Dimensions: [{Name: QueueName, Value: !Sub "${ProviderStack}-executions-${Pool}"}]}
            Period: 60
            Stat: Maximum
        - Id: low
          ReturnData: false
          MetricStat:
            Metric: {Namespace: AWS/SQS, MetricName: ApproximateNumberOfMessagesVisible,
              Dimensions: [{Name: QueueName, Value: !Sub "${ProviderStack}-executions-${Pool}-low"}]}
            Period: 60
            Stat: Maximum

  NothingIsWaiting:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: Removes idle workers. It needs no attention.
      AlarmActions: [!Ref Shrink]
      ComparisonOperator: LessThanOrEqualToThreshold
      Threshold: 0
      EvaluationPeriods: 10
      TreatMissingData: notBreaching
      Metrics:
        - {Id: waiting, Expression: "SUM(METRICS())"}
        - Id: high
          ReturnData: false
          MetricStat:
            Metric: {Namespace: AWS/SQS, MetricName: ApproximateNumberOfMessagesVisible,
              Dimensions: [{Name: QueueName, Value: !Sub "${ProviderStack}-executions-${Pool}-high"}]}
            Period: 60
            Stat: Maximum
        - Id: normal
          ReturnData: false
          MetricStat:
            Metric: {Namespace: AWS/SQS, MetricName: ApproximateNumberOfMessagesVisible,
              Dimensions: [{Name: QueueName, Value: !Sub "${ProviderStack}-executions-${Pool}"}]}
            Period: 60
            Stat: Maximum
        - Id: low
          ReturnData: false
          MetricStat:
            Metric: {Namespace: AWS/SQS, MetricName: ApproximateNumberOfMessagesVisible,
              Dimensions: [{Name: QueueName, Value: !Sub "${ProviderStack}-executions-${Pool}-low"}]}
            Period: 60
            Stat: Maximum

Outputs:
  Cluster:
    Value: !Ref Cluster
  TaskRole:
    Description: Give this role the buckets that jobs may read from or publish to.
    Value: !Ref TaskRole
